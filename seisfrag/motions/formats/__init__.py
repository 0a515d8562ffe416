"""Record files. A format is a module with ``NAME``, ``recognises(head)`` and ``read(text)``.

``read`` returns a list of `Channel`; ``fields`` reads headers and Fortran fields for it. List a
new format in ``reading.READERS``, and a small sample of it in ``test_agency_formats.py``: the tests
then save it in other encodings and cut it short, and ``make fuzz`` mutates it.
"""
