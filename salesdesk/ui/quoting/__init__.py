"""The quoting widgets. They know no store and no clock, so every page that quotes can use them."""
