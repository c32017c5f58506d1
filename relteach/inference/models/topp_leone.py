"""To be written."""


class ToppLeone: ...
