"""To be written."""


class GenExp: ...
