"""Reports as people and programs receive them.

`layout` arranges a statement into `blocks`, whose figures `style` writes. From these, `terminal` draws text, and
`spreadsheet`, `pack` and its `charts` draw into a `workbook`. `formats` gives a report's rows as CSV or JSON,
`template` is the empty workbook of inputs, and `files` writes any of them safely. `printable` makes users' text safe to
print.
"""
