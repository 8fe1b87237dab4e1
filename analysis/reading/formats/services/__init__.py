"""Weather services' own files. A reader returns None for a sheet that is not of its format."""

from analysis.reading.formats.services import (
    asos,
    dwd,
    dwd_metadata,
    eccc,
    ghcn_daily,
    ghcnh,
    gsod,
    isd,
    isd_lite,
    knmi,
    lcd,
    met_eireann,
    ndbc,
)

READERS = (
    knmi.read_measured,
    knmi.read_potential,
    eccc.read_hourly,
    eccc.read_daily,
    ghcnh.read,
    ndbc.read,
    isd_lite.read,
    isd.read_raw,
    isd.read_csv,
    gsod.read,
    lcd.read,  # before GHCN-daily, whose AWND it has too
    ghcn_daily.read_dly,
    ghcn_daily.read_long,
    ghcn_daily.read_wide,
    dwd_metadata.pass_over,
    dwd.read_hourly,
    dwd.read_ten_minutes,
    dwd.read_daily,
    met_eireann.read,
    asos.read,
)
