"""What a track's controller and pitch-bend events say about its notes."""

from collections import defaultdict

_DATA_ENTRY, _PARAMETER_LOW, _PARAMETER_HIGH = 6, 100, 101
_UNREGISTERED_PARAMETER = (98, 99)
_BEND_RANGE, _MPE_ZONE = (0, 0), (0, 6)
_LOWER_ZONE_MASTER, _UPPER_ZONE_MASTER = 1, 16
_USUAL_BEND_RANGE, _MPE_BEND_RANGE = 2, 48
_UNBENT = 8192
_LEAST_AUDIBLE_BEND = 0.75  # semitones; a smaller bend is vibrato or tuning


class Controllers:
    """Follows one track's events. Channels count from 1."""

    def __init__(self) -> None:
        self.mpe_channels: set[int] = set()
        self.bent_channels: set[int] = set()
        self._parameters: dict[int, dict[int, int]] = defaultdict(dict)
        self._bend_ranges: dict[int, int] = {}

    def control(self, channel: int, controller: int, value: int) -> None:
        parameter = self._parameters[channel]
        if controller in (_PARAMETER_HIGH, _PARAMETER_LOW):
            parameter[controller] = value
        elif controller in _UNREGISTERED_PARAMETER:
            parameter.clear()
        elif controller == _DATA_ENTRY:
            chosen = parameter.get(_PARAMETER_HIGH), parameter.get(_PARAMETER_LOW)
            if chosen == _BEND_RANGE:
                self._bend_ranges[channel] = value
            elif chosen == _MPE_ZONE and value and channel == _LOWER_ZONE_MASTER:
                self.mpe_channels.update(range(channel, min(channel + value, _UPPER_ZONE_MASTER) + 1))
            elif chosen == _MPE_ZONE and value and channel == _UPPER_ZONE_MASTER:
                self.mpe_channels.update(range(max(channel - value, _LOWER_ZONE_MASTER), channel + 1))

    def bend(self, channel: int, low: int, high: int) -> None:
        usual_range = _MPE_BEND_RANGE if channel in self.mpe_channels else _USUAL_BEND_RANGE
        semitones = ((high << 7 | low) - _UNBENT) / _UNBENT * self._bend_ranges.get(channel, usual_range)
        if abs(semitones) >= _LEAST_AUDIBLE_BEND:
            self.bent_channels.add(channel)
