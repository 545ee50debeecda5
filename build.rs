//! Links the C++ library statically where `.cargo/config.toml` asks for it and the compiler has such a copy.
//! Loading it at each start takes a tenth of the time that a small proof does.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const LIBRARY: &str = "libstdc++.a";

fn static_library() -> Option<PathBuf> {
    let is_native_linux =
        env::var("TARGET").is_ok_and(|target| target.ends_with("linux-gnu") && env::var("HOST") == Ok(target));
    let is_wanted = env::var("NEVERHALT_STATIC_CXX").is_ok_and(|value| value == "1");
    let compiler = env::var_os("CXX").filter(|_| cfg!(feature = "embedded") && is_native_linux && is_wanted)?;
    let answer = Command::new(compiler).arg(format!("-print-file-name={LIBRARY}")).output().ok()?;
    Some(PathBuf::from(String::from_utf8(answer.stdout).ok()?.trim())).filter(|path| path.is_absolute())
}

fn main() {
    println!("cargo::rerun-if-env-changed=NEVERHALT_STATIC_CXX");
    println!("cargo::rerun-if-env-changed=CXX");
    // The linker takes the first folder that has the library, and this one has no other copy.
    if let (Some(library), Ok(folder)) = (static_library(), env::var("OUT_DIR"))
        && fs::copy(library, Path::new(&folder).join(LIBRARY)).is_ok()
    {
        println!("cargo::rustc-link-search=native={folder}");
    }
}
