//! Lets the tests of the panic guard cause a panic. Without the feature, this does nothing.

/// Panics at `place` if `input` is `panic-in-PLACE`.
#[inline]
pub fn reach(place: &str, input: Option<&[u8]>) {
    if cfg!(feature = "fault-injection") {
        let named_place = input.and_then(|input| input.strip_prefix(b"panic-in-"));
        assert!(named_place != Some(place.as_bytes()), "injected fault in {place}");
    }
}
