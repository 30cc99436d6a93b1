"""How much the fits depend on the trimming, on errors in the file, and on single claims."""
