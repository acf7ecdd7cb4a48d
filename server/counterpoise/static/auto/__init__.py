"""The method ``auto``: exact balance on the true motion, by few springs that store little."""
