# `make site` builds the manual into site/. Its menu is read from docs/index.md.
site_name: seisfrag
site_description: Probabilistic seismic assessment from one study file
use_directory_urls: false
hooks: [tools/site_hooks.py]
theme: {name: readthedocs, highlightjs: false, navigation_depth: 2}
extra_css: [site.css]
plugins: [search]
validation:
  links: {anchors: warn, unrecognized_links: warn}
