site_name: LSCM
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false}
extra_css: [manual.css]
nav:
  - index.md
  - Start: [tutorial.md, migrating.md, installing.md]
  - Use: [command.md, library.md, languages.md, models.md, events.md, studies.md, integrator.md, applications.md, large.md, dealii.md, batches.md]
  - Trust: [diagnosis.md, accuracy.md, performance.md]
  - Look up: [parameters.md, method.md, paper.md, Reference: reference/annotated.html]
