//! Documents as paths, and back.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

use crate::notation::{Disk, Files};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Escapes what a careless client has left raw in each URI of a message.
pub fn escape_uris(value: &mut Value) {
    const RAW: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'[')
        .add(b']')
        .add(b'\\')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'|')
        .add(b'}');
    match value {
        Value::Array(items) => items.iter_mut().for_each(escape_uris),
        Value::Object(fields) => {
            for (name, field) in fields {
                match field {
                    Value::String(uri) if name == "uri" || name == "rootUri" => {
                        *uri = percent_encode(uri.as_bytes(), RAW).to_string();
                    }
                    _ => escape_uris(field),
                }
            }
        }
        _ => {}
    }
}

/// The `uri` of an object in a message.
pub fn of(object: &Value) -> Option<Uri> {
    object["uri"].as_str()?.parse().ok()
}

/// A document that is no file gets a path in a folder that does not exist.
pub fn to_path(uri: &Uri) -> PathBuf {
    let decoded = |text| os_string(percent_decode_str(text).collect());
    let (scheme, rest) = uri.as_str().split_once(':').unwrap_or(("", uri.as_str()));
    if !scheme.eq_ignore_ascii_case("file") {
        return Path::new(&format!("<{scheme}>")).join(decoded(rest.trim_start_matches('/')));
    }
    let local = ["//localhost/", "///"].into_iter().find(|start| rest.starts_with(start));
    // On Windows the path begins with its drive.
    decoded(local.map_or(rest, |start| &rest[start.len() - usize::from(!cfg!(windows))..])).into()
}

#[cfg(unix)]
fn os_string(bytes: Vec<u8>) -> OsString {
    std::os::unix::ffi::OsStringExt::from_vec(bytes)
}

#[cfg(not(unix))]
fn os_string(bytes: Vec<u8>) -> OsString {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

pub fn from_path(path: &Path) -> Uri {
    // The path as it was reached is the one that the editor knows, unless `..` leaves a link.
    let plain = without_dots(path);
    let path = if identity(&plain) == identity(path) { plain } else { identity(path) };
    let mut bytes = path.into_os_string().into_encoded_bytes();
    if cfg!(windows) {
        bytes.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
    }
    let path = percent_encode(&bytes, ESCAPED).to_string();
    let slashes = if path.starts_with("//") {
        ""
    } else if path.starts_with('/') {
        "//"
    } else {
        "///"
    };
    format!("file:{slashes}{path}").parse().expect("all but plain characters are escaped")
}

fn without_dots(path: &Path) -> PathBuf {
    struct Nowhere;
    impl Files for Nowhere {
        fn read(&self, _: &Path) -> std::io::Result<Vec<u8>> {
            Err(std::io::ErrorKind::NotFound.into())
        }
    }
    Nowhere.identity(path)
}

/// The same for all paths to one file, before it is first saved and after.
pub fn identity(path: &Path) -> PathBuf {
    match (path.exists(), path.parent().filter(|folder| folder.exists()), path.file_name()) {
        (true, ..) => Disk.identity(path),
        (false, Some(folder), Some(name)) => Disk.identity(folder).join(name),
        _ => without_dots(path),
    }
}

#[cfg(all(test, unix))]
#[test]
fn a_path_survives_being_a_uri() {
    let path = |uri: &str| to_path(&uri.parse().unwrap());
    let odd = Path::new("/no such/é #1?%/[g].ebnf");
    assert_eq!(to_path(&from_path(odd)), odd);
    assert_eq!(from_path(Path::new("/no such/a/../g")).as_str(), "file:///no%20such/g");
    for uri in ["file:///a/b", "file:/a/b", "file://localhost/a/b", "FILE:///a/%62"] {
        assert_eq!(path(uri), Path::new("/a/b"));
    }
    let mut careless = serde_json::json!([{ "uri": "file:///é [1]%41" }]);
    escape_uris(&mut careless);
    assert_eq!(path(careless[0]["uri"].as_str().unwrap()), Path::new("/é [1]A"));
    assert_eq!(path("untitled:Untitled-1"), Path::new("<untitled>/Untitled-1"));
}
