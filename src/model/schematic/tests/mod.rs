mod bad_input;
mod block_entities;
mod files;
mod formats;
mod gaps;
mod round_trip;

use super::{ImportReport, SchemWriter, SchematicError};
use crate::model::{Model, NameTable, PlacedModel};

fn read(file: &[u8]) -> Result<(Model, ImportReport), SchematicError> {
    super::read(file, &NameTable::built_in(), &|_| Ok(()))
}

/// Along x, then z, then y.
fn names_in(model: &Model) -> Vec<&'static str> {
    let placed = PlacedModel::at_origin(model);
    placed.read(placed.bounds()).into_iter().map(|block| block.name()).collect()
}

fn exported(model: &Model) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = SchemWriter::new(model.size(), &NameTable::built_in()).unwrap();
    writer.add(model).unwrap();
    writer.finish().unwrap().write(&mut file).unwrap();
    file
}

/// A `.schem` of ours as tags.
fn tags_of(file: &[u8]) -> fastnbt::Value {
    fastnbt::from_reader(flate2::read::GzDecoder::new(file)).unwrap()
}
