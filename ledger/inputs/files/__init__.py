"""From a file of any format to typed columns. Nothing here knows of a table in particular.

    formats      which reader a file needs, and which files of a folder are read
    sheet        what every format gives: a few rows to find the header in, and then columns of cells
    delimited, parquet, frames, workbooks, eiopa
                 the formats
    layout       what each column of a header means
    headers      which table a sheet holds, and what is wrong with its header
    body         the rows under the header, without empty rows and totals, and made long if they are wide
    batch        some rows on their way from cells to checked columns
    columns      cells into typed columns
    conventions  which decimal mark, and which order of day and month, a column follows
    numbers, dates
                 what one cell can mean
    cells        any value as text, and columns of text
    arrays       Arrow's arrays as NumPy's
    errors       the two ways in which reading a sheet is given up

The tables' checks use `batch`, `cells` and `dates`, which must therefore stay free of pyarrow: it is slow to import.
"""
