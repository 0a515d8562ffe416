"""Running a script without OpenSees, to record the model that it builds."""
