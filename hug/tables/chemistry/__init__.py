"""What Hug knows of analytes, isotopes and units."""
