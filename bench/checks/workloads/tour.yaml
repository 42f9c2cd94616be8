%YAML 1.2
%TAG !t! tag:example.com,2000:
---
# Scalars, collections, anchors and tags.
plain: a plain scalar
quoted: "with \t escapes \u00e9"
single: 'it''s'
literal: |
  two
  lines
folded: >-
  one
  line
numbers: [1, -2.5, 0x1f, .inf, ~, true]
base: &base {size: 3, parts: [a, b]}
again: *base
tagged: !t!point {x: 1, y: 2}
binary: !!binary aGVsbG8=
? [complex, key]
: - nested
  - - deeper
    - key: value
...
--- second document
