//! The settings that generators and transferers share.

/// The methods of a wrapper around a runtime's type that has `Options`.
macro_rules! limits_and_threads {
    () => {
        /// Limits the time for one input, over all stages. The default is a [parser's](crate::Parser::DEFAULT_TIMEOUT).
        pub fn timeout(self, timeout: std::time::Duration) -> Self {
            Self(self.0.timeout(timeout))
        }

        /// Limits the memory for one input. The default is a [parser's](crate::Parser::DEFAULT_MAX_MEMORY).
        pub fn max_memory(self, bytes: usize) -> Self {
            Self(self.0.max_memory(bytes))
        }

        /// Sets the number of threads for a stream of inputs. By default there is one for each core.
        pub fn threads(self, count: usize) -> Self {
            Self(self.0.threads(count))
        }

        /// While `flag` is set, which any thread may do, all work ends within moments with
        /// [`Status::Limit`](crate::Status::Limit).
        pub fn cancel_on(self, flag: std::sync::Arc<std::sync::atomic::AtomicBool>) -> Self {
            Self(self.0.cancel_on(flag))
        }
    };
}

pub(crate) use limits_and_threads;
