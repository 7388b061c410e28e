//! A generator with its seed, and the items that come straight from its streams.

use leapstream::{Emit, Generator, ItemType, Result};
use pyo3::prelude::*;
use pyo3::types::PyBool;

use crate::buffer::{Array, of_type};
use crate::engine::Engine;
use crate::interrupt::{detached, interruptibly};
use crate::{blame, exception};

/// So many addresses take some milliseconds.
const FEW_ADDRESSES: usize = 1 << 12;

/// What is made of the values. A distribution keeps its table.
#[pyclass(frozen, from_py_object, module = "leapstream._native")]
#[derive(Clone)]
pub struct Items(pub Form);

#[derive(Clone)]
pub enum Form {
    Emit(Emit),
    Dist(leapstream::Dist),
}

#[pymethods]
impl Items {
    #[staticmethod]
    fn of_emit(text: &str) -> PyResult<Self> {
        blame("emit", text.parse()).map(|emit| Self(Form::Emit(emit))).map_err(exception)
    }

    #[staticmethod]
    fn of_dist(text: &str) -> PyResult<Self> {
        blame("dist", text.parse()).map(|dist| Self(Form::Dist(dist))).map_err(exception)
    }

    /// That of a distribution. An emitted item's depends on the generator.
    #[getter]
    fn item_type(&self) -> Option<&'static str> {
        self.dist().map(|dist| dist.item_type().name())
    }

    /// Makes the table, if there is one.
    fn table_bytes(&self, py: Python<'_>) -> usize {
        py.detach(|| self.dist().map_or(0, leapstream::Dist::table_bytes))
    }
}

impl Items {
    pub fn dist(&self) -> Option<&leapstream::Dist> {
        if let Form::Dist(dist) = &self.0 { Some(dist) } else { None }
    }
}

#[pyclass(frozen, module = "leapstream._native")]
pub struct Streams(pub leapstream::Streams);

#[pymethods]
impl Streams {
    /// Typed parameters may take a proof of primality, or a file.
    #[new]
    fn new(py: Python<'_>, name: String, seed: Option<String>, state: Option<String>) -> PyResult<Self> {
        interruptibly(py, !name.contains(':'), move |_| {
            Ok(Self(leapstream::Streams::new(&Generator::parse(&name, seed.as_deref(), state.as_deref())?)))
        })
    }

    /// With the whole state drawn from these words.
    #[staticmethod]
    fn of_entropy(py: Python<'_>, name: String, entropy: Vec<u64>) -> PyResult<Self> {
        interruptibly(py, !name.contains(':'), move |_| {
            Ok(Self(leapstream::Streams::new(&Generator::with_entropy(&name, &entropy)?)))
        })
    }

    fn allow_overlap(&self) -> Self {
        Self(self.0.allow_overlap(true))
    }

    fn with_spacing(&self, spacing: &str) -> PyResult<Self> {
        let spacing = blame("spacing", leapstream::parse_natural(spacing));
        spacing.and_then(|spacing| self.0.with_spacing(spacing)).map(Self).map_err(exception)
    }

    #[getter]
    fn seed(&self) -> Vec<String> {
        self.0.generator().seed().into_iter().flatten().map(ToString::to_string).collect()
    }

    #[getter]
    fn notices(&self) -> Vec<String> {
        self.0.generator().notices().to_vec()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.generator().warnings().to_vec()
    }

    /// What `info --json` prints.
    fn description(&self, py: Python<'_>) -> PyResult<String> {
        let generator = self.0.generator().clone();
        interruptibly(py, false, move |_| Ok(leapstream::cli::description(&generator)?.to_string()))
    }

    /// Fills `out` with a few items of one stream, with no plan and no threads. `place` is the stream, the substream
    /// and the skip. It is false where that fails or could be slow: a plan then does the work, or words the refusal.
    fn fill_few(
        &self,
        items: Option<Items>,
        item_type: &str,
        place: &Bound<'_, PyAny>,
        mut out: Array,
    ) -> bool {
        let (Some((number, substream, skip)), true) = (small_numbers(place), self.0.open_at_once()) else {
            return false;
        };
        let work = || {
            let mut stream = self.0.open(number.unwrap_or(0))?;
            substream.map_or(Ok(()), |substream| stream.set_substream(substream))?;
            skip.map_or(Ok(()), |skip| stream.advance(skip))?;
            of_type!(item_type_named(item_type), T => fill::<T>(items.as_ref(), &mut stream, out.items_mut()?))
        };
        detached(place.py(), work).is_ok()
    }

    /// The type of the items of `gather`.
    fn item_type(&self, items: Option<Items>) -> PyResult<&'static str> {
        with_items(self.0.at(&[], &[]), items).item_type().map(ItemType::name).map_err(exception)
    }

    /// The same for a distribution whose parameters of these names vary.
    fn varying_type(&self, dist: &str, keys: Vec<String>) -> PyResult<&'static str> {
        let parameters = Vec::from_iter(keys.iter().map(|key| (key.as_str(), &[][..])));
        let gather = blame("dist", self.0.at(&[], &[]).varying(dist, &parameters));
        gather.and_then(|gather| gather.item_type()).map(ItemType::name).map_err(exception)
    }

    /// The items at the addresses: `items`, or else the variates of `varying`.
    fn gather(
        &self,
        engine: &Bound<'_, Engine>,
        addresses: (Array, Array),
        signed: (bool, bool),
        items: Option<Items>,
        varying: Option<(String, Vec<(String, Array)>)>,
        mut out: Array,
    ) -> PyResult<()> {
        let is_brief = self.0.open_at_once() && out.len() <= FEW_ADDRESSES && varying.is_none();
        let (py, engine, source) = (engine.py(), engine.get().0.clone(), self.0.clone());
        interruptibly(py, is_brief, move |monitor| {
            let gather = source.at(addresses.0.items()?, addresses.1.items()?).signed(signed.0, signed.1);
            let mut gather = with_items(gather, items);
            if let Some((dist, lists)) = &varying {
                let parameters = lists.iter().map(|(key, list)| Ok((key.as_str(), list.items()?)));
                gather = gather.varying(dist, &parameters.collect::<Result<Vec<_>>>()?)?;
            }
            of_type!(gather.item_type()?, T => gather.fill::<T>(&engine.with_monitor(monitor), out.items_mut()?))
        })
    }
}

fn small_numbers(place: &Bound<'_, PyAny>) -> Option<(Option<u64>, Option<u64>, Option<u64>)> {
    let has_switch = place.try_iter().ok()?.flatten().any(|number| number.is_instance_of::<PyBool>());
    place.extract().ok().filter(|_| !has_switch)
}

/// The next items of a stream, by default its words.
pub fn fill<T: leapstream::Item>(
    items: Option<&Items>,
    stream: &mut leapstream::Stream,
    out: &mut [T],
) -> Result<()> {
    match items {
        Some(Items(Form::Emit(emit))) => stream.fill(*emit, out),
        Some(Items(Form::Dist(dist))) => stream.fill_variates(dist, out),
        None => stream.fill(Emit::default_for(stream.generator()), out),
    }
}

pub fn item_type_named(name: &str) -> ItemType {
    let types = [ItemType::F64, ItemType::F32, ItemType::U32, ItemType::U64];
    types.into_iter().find(|item| item.name() == name).unwrap_or(ItemType::I64)
}

fn with_items(gather: leapstream::Gather<'_>, items: Option<Items>) -> leapstream::Gather<'_> {
    match items {
        Some(Items(Form::Emit(emit))) => gather.emit(emit),
        Some(Items(Form::Dist(dist))) => gather.dist(dist),
        None => gather,
    }
}
