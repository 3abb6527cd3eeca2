"""Put columns into a user's own table file, and leave all else in it as it is.

Each format has a module with a function ``with_columns(data, columns, rows, where)``. `columns` has a value
for each of the `rows` that the format's ``own_table`` gives. A column replaces the one that has its header,
or else comes after the others.
"""
