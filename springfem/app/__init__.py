"""The local page of `springfem app`. Only `server`, `page` and `form` need NiceGUI."""
