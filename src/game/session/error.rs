//! Why a world could not be shown, made, opened or managed.

use crate::{
    game::app::TaskError,
    recipe::RecipeError,
    world::{NoHome, SaveError},
};

#[derive(Debug, thiserror::Error)]
pub enum SessionError {
    #[error(transparent)]
    Home(#[from] NoHome),
    #[error(transparent)]
    Recipe(#[from] RecipeError),
    #[error(transparent)]
    Save(#[from] SaveError),
    #[error(transparent)]
    Task(#[from] TaskError),
}
