//! The inherent methods of programs and models, so that users import no trait.

/// Expands inside the `impl` block of a program that implements `Load`.
#[doc(hidden)]
#[macro_export]
macro_rules! load_methods {
    () => {
        /// Adds facts written as in clingo, such as `node(1..3). edge(1,2).`
        ///
        /// Facts for other predicates are skipped, and listed in the result's warnings.
        ///
        /// # Errors
        ///
        /// If the text is malformed or a value does not fit its column. Nothing is added then.
        #[allow(dead_code)]
        pub fn load_facts(
            &mut self,
            text: &::core::primitive::str,
        ) -> ::core::result::Result<$crate::Loaded, $crate::Error> {
            $crate::Loader::new().load_facts(self, text)
        }

        /// Adds the facts that a reader gives. It needs no buffer of its own.
        ///
        /// # Errors
        ///
        /// As [`load_facts`](Self::load_facts), or if reading fails.
        #[allow(dead_code)]
        pub fn load_facts_from(
            &mut self,
            reader: impl ::std::io::Read,
        ) -> ::core::result::Result<$crate::Loaded, $crate::Error> {
            $crate::Loader::new().load_facts_from(self, reader)
        }

        /// Adds the facts in a file.
        ///
        /// # Errors
        ///
        /// As [`load_facts`](Self::load_facts), or if reading fails.
        #[allow(dead_code)]
        pub fn load_facts_file(
            &mut self,
            path: impl ::core::convert::AsRef<::std::path::Path>,
        ) -> ::core::result::Result<$crate::Loaded, $crate::Error> {
            $crate::Loader::new().load_facts_file(self, path)
        }
    };
}

/// Expands inside the `impl` block of a model that implements `Print`.
#[doc(hidden)]
#[macro_export]
macro_rules! print_methods {
    () => {
        /// The atoms and shown terms as clingo writes them, in its order.
        #[allow(dead_code)]
        #[must_use]
        pub fn atoms(&self) -> ::std::vec::Vec<::std::string::String> {
            $crate::text::atoms(self)
        }
    };
}
