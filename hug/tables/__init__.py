"""From a user's file to Samples."""
