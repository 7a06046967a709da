//! Turns documents into Platen job streams.
