//! Sets of features, laid out for the loops that go through a node's values.

use crate::lanes::WIDTH;
use crate::{Feature, Signature};

/// What becomes of up to eight neighbouring values of a node. The lanes past its last value are zero.
pub(crate) type Fates = [i8; WIDTH];

/// It has the highest bit, which selects a lane.
const KEPT: i8 = i8::MIN;
/// It has the lowest bit, which is the one that tells a leaf from a link.
const FORGOTTEN: i8 = 1;

/// Features whose values are forgotten, at every depth.
#[derive(Debug, Clone, Default)]
pub struct Restrictor {
    /// For each shape its first eight values, then for each shape the next eight, and so on. Empty if all are kept.
    fates: Vec<Fates>,
}

impl Restrictor {
    pub const NONE: &Self = &Self { fates: Vec::new() };

    pub fn new(signature: &Signature, features: &[Feature]) -> Self {
        let (shapes, mut fates) = (signature.shape_count(), Vec::new());
        let mut of_features = vec![KEPT; signature.feature_count()];
        features.iter().for_each(|feature| of_features[feature.index()] = FORGOTTEN);
        for shape in 0..shapes {
            for (position, feature) in signature.shape_features(shape as u32).iter().enumerate() {
                fates.resize(fates.len().max((position / WIDTH + 1) * shapes), [0; WIDTH]);
                fates[position / WIDTH * shapes + shape][position % WIDTH] = of_features[feature.index()];
            }
        }
        Self { fates }
    }

    #[inline(always)]
    pub(crate) fn fates<'a>(&'a self, signature: &'a Signature) -> &'a [Fates] {
        match self.fates.is_empty() {
            true => &signature.all_kept.0.get_or_init(|| Self::new(signature, &[])).fates,
            false => &self.fates,
        }
    }

    /// Whether it forgets the cell at this distance from a node of the shape.
    pub(crate) fn forgets(&self, signature: &Signature, shape: u32, slot: u32) -> bool {
        let (earlier, lane) = ((slot as usize - 1) / WIDTH, (slot as usize - 1) % WIDTH);
        self.fates(signature)[earlier * signature.shape_count() + shape as usize][lane] == FORGOTTEN
    }
}

/// The restrictor that forgets nothing, spelled out when it is first needed. An image keeps none of it.
#[derive(Debug, Clone, Default)]
pub(crate) struct AllKept(std::sync::OnceLock<Restrictor>);

impl sortal_image::Stored for AllKept {
    fn write(&self, _: &mut sortal_image::Writer) {}

    fn read(_: &mut sortal_image::Reader) -> Result<Self, sortal_image::Damaged> {
        Ok(Self::default())
    }
}
