"""From a student's file to `LifeData`.

`files` turns bytes into rows, `header` finds where the data start, `columns` decides what each
column is, `cells` reads numbers and statuses, and `reader` joins the steps.
"""
