//! What the release 096ce83 offered of the models, which now live in another crate, by the same paths and types.

use std::panic::{RefUnwindSafe, UnwindSafe};

use needodds_policy::{
    FreeParam, ModelInfo, ModelSpec, Param, PolicyError, PolicySpec, Predictor, models, retrieve,
};

#[test]
fn the_models_are_reached_as_they_were() {
    fn is_plain<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: &T) {}
    let info: &'static ModelInfo = &models()[2];
    let param: &Param = &info.params[1];
    let parsed: Result<ModelSpec, PolicyError> = info.name.parse();
    let model = parsed.unwrap();
    let free: Vec<FreeParam> = model.free();
    assert_eq!((param.name(), free[1].name, free[1].high), ("d", "d", 10.0));
    let odds: fn(&Predictor, &[u32], u32) -> Option<f64> = Predictor::odds;
    assert_eq!(
        odds(&model.with(&[2.0, 0.5]).predictor(), &[16, 4], 100),
        Some(1.5)
    );
    assert_eq!(retrieve(&[0.1, 3.0], 1.0, 0.5), [1]);
    assert!(matches!(
        "x".parse::<ModelSpec>(),
        Err(PolicyError::Unknown { .. })
    ));
    is_plain(&model);
    is_plain(&"lru".parse::<PolicySpec>().unwrap());
}
