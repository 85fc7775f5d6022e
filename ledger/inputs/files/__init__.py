"""From a file of any format to typed columns. Nothing here knows of a table in particular.

The formats, each of which gives a `sheet`: a few rows to find the header in, and then columns of cells.

    formats                  which reader a file needs, and which files of a folder are read
    delimited, eiopa         text, and EIOPA's curves
    parquet, frames          with `column_types` and `periods`, which make their columns plain
    workbooks                xlsx, xlsb (both in a `package`), xls and ods (with `ods_styles`)
    worksheet, filled_cells  what those four share, with `number_formats` and `formulas`

The header:

    layout       what each of its columns means, as `header_columns` and `wide_headers` find
    headers      which table a sheet holds, and what is wrong with its header
    sheet_units  the units that stand in it or around it
    suggestions  what a mapping would have to say

The rows:

    body             made into a `batch`: without empty rows, and made long if they are wide
    mapped_cells     the mapping's constants and translations
    margin_notes     repeated headers, and notes at the foot
    totals           `suspected_totals`, by their `total_words`, that are the `sums` of other rows
    period_totals    a quarter beside its months
    fingerprints     what tells rows apart in the columns that are not kept
    columns          cells into typed columns
    conventions      which decimal mark, and which order of day and month, a column follows
    period_codes     20241 and 2022/23
    unit_conversion  numbers into their column's own unit, from the `unit_statements` and by `scaling`

One text:

    numbers, dates  what a cell can mean
    labels, titles  what a header or a title says of units, in the vocabulary of `units`
    cells, arrays   any value as text, and Arrow's arrays as NumPy's

`errors` has the two ways in which reading a sheet is given up. The tables' checks use `batch`, which must therefore
stay free of pyarrow, like all that it imports: pyarrow is slow to import.
"""
