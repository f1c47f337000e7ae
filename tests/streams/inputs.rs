//! Seeded lines of each language.

use fastrand::Rng;

fn word(random: &mut Rng) -> String {
    (0..random.usize(3..10)).map(|_| random.lowercase()).collect()
}

fn words(random: &mut Rng) -> String {
    let words = (0..random.usize(1..8)).map(|_| word(random));
    Vec::from_iter(words).join(" ") + ["", "", "", " é"][random.usize(..4)]
}

/// Mostly the `INSERT`s of a dump.
pub fn sql(random: &mut Rng) -> String {
    let [table, column, other] = [(); 3].map(|()| format!("{}_", word(random)));
    let number = random.u32(..1_000_000);
    let row = |random: &mut Rng| format!("({}, '{}', NULL)", random.u32(..100_000), words(random));
    match random.u8(..10) {
        0 => format!("UPDATE {table} SET {column} = {column} + {number} WHERE {other} = 1;\n"),
        1 => format!(
            "SELECT {column}, count({other})\n  FROM {table}\n WHERE ({other} > {number} OR {column} IN \
             (SELECT id FROM {other}))\n GROUP BY {column};\n"
        ),
        _ => {
            let rows = Vec::from_iter((0..random.usize(1..5)).map(|_| row(random))).join(",\n  ");
            format!("INSERT INTO {table} (id, {column}, {other}) VALUES {rows};\n")
        }
    }
}

pub fn json(random: &mut Rng) -> String {
    let tags = Vec::from_iter((0..random.usize(..5)).map(|_| word(random)));
    format!(
        "{{\"id\":{},\"user\":{{\"name\":\"{}\",\"active\":{}}},\"text\":\"{}\",\"tags\":{tags:?},\"score\":{:.3}}}\n",
        random.u32(..),
        word(random),
        random.bool(),
        words(random),
        random.f32()
    )
}

pub fn log(random: &mut Rng) -> String {
    let host = Vec::from_iter((0..4).map(|_| random.u8(..).to_string())).join(".");
    let [day, hour, minute] = [random.u8(10..29), random.u8(10..24), random.u8(10..60)];
    format!(
        "{host} - - [{day}/Mar/2024:{hour}:{minute}:00 +0000] \"GET /{}/{} HTTP/1.1\" 200 {} \"-\" \"{}\"\n",
        word(random),
        word(random),
        random.u16(..),
        words(random)
    )
}
