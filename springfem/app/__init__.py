"""The local page of `springfem app`. Only `server`, `page`, `form` and `region` need NiceGUI."""
