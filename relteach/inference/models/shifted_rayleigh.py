"""To be written."""


class ShiftedRayleigh: ...
