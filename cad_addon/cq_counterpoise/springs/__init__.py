"""From a CAD model to springs that can be built: layouts from the solver, then their hardware."""
