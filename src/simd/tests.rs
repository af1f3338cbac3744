pub fn note_plain_call(_: &str) -> bool {
    false
}
