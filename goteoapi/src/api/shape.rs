//! The schemas of answers, for the OpenAPI document and for the columns of tables.

use std::sync::Arc;

use poem_openapi::registry::{MetaSchema, MetaSchemaRef, Registry};
use poem_openapi::types::Type;

/// The schema of an answer.
#[derive(Clone)]
pub struct Shape(Arc<dyn Fn(&mut Registry) -> MetaSchemaRef + Send + Sync>);

/// Lets a type with its own `ToJSON` be a field of an answer. `$schema` gives its schema, from the registry.
macro_rules! written_only {
    ($type:ty, $name:literal, $schema:expr) => {
        impl poem_openapi::types::Type for $type {
            const IS_REQUIRED: bool = true;
            type RawValueType = Self;
            type RawElementValueType = Self;

            fn name() -> std::borrow::Cow<'static, str> {
                $name.into()
            }

            fn schema_ref() -> poem_openapi::registry::MetaSchemaRef {
                $schema(&mut poem_openapi::registry::Registry::new())
            }

            fn register(registry: &mut poem_openapi::registry::Registry) {
                $schema(registry);
            }

            fn as_raw_value(&self) -> Option<&Self> {
                Some(self)
            }

            fn raw_element_iter<'a>(&'a self) -> Box<dyn Iterator<Item = &'a Self> + 'a> {
                Box::new(std::iter::once(self))
            }
        }

        /// poem-openapi asks it of every field, though no request has one.
        impl poem_openapi::types::ParseFromJSON for $type {
            fn parse_from_json(_: Option<serde_json::Value>) -> poem_openapi::types::ParseResult<Self> {
                Err(poem_openapi::types::ParseError::custom("it is only written"))
            }
        }
    };
}
pub(crate) use written_only;

pub(crate) fn inline(schema: MetaSchema) -> MetaSchemaRef {
    MetaSchemaRef::Inline(Box::new(schema))
}

fn make_numbers_nullable(object: &MetaSchemaRef, registry: &mut Registry) {
    let MetaSchemaRef::Reference(name) = object else { return };
    let Some(schema) = registry.schemas.get_mut(name) else { return };
    let mut objects = Vec::new();
    for (_, property) in &mut schema.properties {
        match property {
            MetaSchemaRef::Inline(field) if matches!(field.ty, "integer" | "number") => field.nullable = true,
            MetaSchemaRef::Inline(field) => objects.extend(field.all_of.first().cloned()),
            named => objects.push(named.clone()),
        }
    }
    objects.iter().for_each(|object| make_numbers_nullable(object, registry));
}

impl Shape {
    /// That of a type. Its doc comments become the descriptions.
    pub fn of<T: Type>() -> Self {
        Self::built(|registry| {
            T::register(registry);
            T::schema_ref()
        })
    }

    fn built(build: impl Fn(&mut Registry) -> MetaSchemaRef + Send + Sync + 'static) -> Self {
        Self(Arc::new(build))
    }

    /// An object without fields, to add them to.
    pub fn object() -> Self {
        Self::built(|_| inline(MetaSchema::new("object")))
    }

    /// This object with one more field.
    #[must_use]
    pub fn with(self, name: &'static str, about: &'static str, shape: Self) -> Self {
        Self::built(move |registry| {
            let mut schema = match self.schema(registry) {
                MetaSchemaRef::Inline(schema) => *schema,
                named => MetaSchema { all_of: vec![named], ..MetaSchema::new("object") },
            };
            schema.required.push(name);
            schema
                .properties
                .push((name, shape.schema(registry).merge(MetaSchema { description: Some(about), ..MetaSchema::ANY })));
            inline(schema)
        })
    }

    /// As [`Self::with`], for a plain value that may be absent or null.
    #[must_use]
    pub fn with_optional(self, name: &'static str, about: &'static str, shape: Self) -> Self {
        let nullable =
            Self::built(move |registry| shape.schema(registry).merge(MetaSchema { nullable: true, ..MetaSchema::ANY }));
        let required = self.with(name, about, nullable);
        Self::built(move |registry| {
            let mut schema = required.schema(registry);
            if let MetaSchemaRef::Inline(schema) = &mut schema {
                schema.required.pop();
            }
            schema
        })
    }

    /// A list of this shape.
    #[must_use]
    pub fn list(self) -> Self {
        Self::built(move |registry| {
            inline(MetaSchema { items: Some(Box::new(self.schema(registry))), ..MetaSchema::new("array") })
        })
    }

    /// An object with any keys, and values of this shape.
    #[must_use]
    pub fn by_name(self) -> Self {
        Self::built(move |registry| {
            inline(MetaSchema {
                additional_properties: Some(Box::new(self.schema(registry))),
                ..MetaSchema::new("object")
            })
        })
    }

    /// This object, in which any number may be null, also in the objects that are its fields.
    pub(crate) fn with_nullable_numbers(self) -> Self {
        Self::built(move |registry| {
            let schema = self.schema(registry);
            make_numbers_nullable(&schema, registry);
            schema
        })
    }

    pub(crate) fn timed(self) -> Self {
        self.with("time-elapsed", "Seconds that computing the answer took.", Self::of::<f64>())
    }

    pub(crate) fn schema(&self, registry: &mut Registry) -> MetaSchemaRef {
        self.0(registry)
    }
}
