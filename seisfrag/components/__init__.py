"""The parts that structures are made of: rules, sections, materials, bars and damping."""
