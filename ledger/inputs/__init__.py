"""Users' files and DataFrames, read into checked drafts of the records that a book stores.

Nothing here opens a book: the load service does that, and hands the checks what they need to know of it.

What is described:

    schema        a table and its columns
    stored_table  what a table that a book stores adds to that: its checks, and how it is loaded again
    tables/       those tables, one module for each family
    vocabulary    the other names by which users know tables, columns and keywords
    options       what can be loaded, and what the user says about it
    problems      where an input came from, and the faults found in it
    drafts        the rows of one record, with the places that they were read from

The steps, in their order:

    reading       the one reader, which applies `tables` to `files`
    files/        from a file of any format to typed columns; it knows no table in particular
    partition     which record each row belongs to
    aggregation   contracts sorted into groups
    signs         outflows that are written as negative amounts
    consistency   the drafts against their groups, and against the book
    canonical     the one form in which a draft is stored
    comparison    a draft against the version that the book has

And once the load is stored in its transaction:

    outcome            the book before and after it, and the records that differ
    conflicts          inputs that cannot stand together, in whichever order they came
    pattern_conflicts  the same, for patterns and triangles
    without_effect     inputs that can change no figure

`trial_balance` is a table that is read in the same way, and is never stored.
"""
