from ._core.extras import import_extra as import_extra
