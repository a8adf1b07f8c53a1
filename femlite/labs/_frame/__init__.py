"""What every lab is built on. `lab.py` runs a lab, and calls on the other files."""
