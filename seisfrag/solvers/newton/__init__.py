"""Newton iteration on any network of springs, bars and hinged members, one run to a lane.

`network` says what is solved, and `writer` turns it into `equations`, whose sparse algebra is
`programs`. `elements` holds what is not linear, and `iteration` steps through time or along a
displacement history. `schedule` says where each lane is, and `readings` keeps what its gauges show.
"""
