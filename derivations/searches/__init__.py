"""The searches over mechanisms that have no closed form. Each is copied into `generated`."""
