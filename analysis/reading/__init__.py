"""Files and objects to a record, in the steps opening, planning, parsing and assembling.

`tables` parses any text table, and `formats` knows the providers.
"""
