"""From a folder of song files to a clean data set: cleaning, de-duplication, splits and reports."""
