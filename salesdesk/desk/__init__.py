"""The live desk: its use cases, its store and the migrations."""
