"""From a frame as it is typed to the matrices that its analyses run on."""
