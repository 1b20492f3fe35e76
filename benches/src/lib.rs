//! The benchmark programs, for Herbrand and for each peer.
