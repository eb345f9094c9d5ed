#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    ethos_fuzz::import(bytes);
});
