"""What each paper prints, and the script that pairs it with steps."""
