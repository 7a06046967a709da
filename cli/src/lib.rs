//! Print drivers and a keyboard bridge for typewriters, label printers, embossers and plotters.
