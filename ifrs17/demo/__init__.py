"""Sample Mutual, a made-up insurer: two years of business, as the files that its teams would send.

`life` and `non_life` describe the business, `tables` collects its rows, and `sample` writes them as files. `monthly`
and `policy_system` describe a second insurer, which closes every month from raw extracts. Every figure is invented, and
chosen so that the statements and notes each have something to show.
"""
