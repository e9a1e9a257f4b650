//! The three products of a layer with its matrix, which take nearly all of the network's time.
//!
//! A matrix has some [`Row`]s for each input. Sums keep one order and never fuse a product, so the results are the same
//! with wide vector instructions as without.

pub const WIDTH: usize = 96;
pub type Row = [f32; WIDTH];
pub const ZERO: Row = [0.0; WIDTH];

/// Defines a function that uses AVX2 where the processor has it.
macro_rules! vectorised {
    ($(#[$doc:meta])* pub fn $name:ident($($argument:ident: $kind:ty),*) $body:block) => {
        $(#[$doc])*
        #[allow(unsafe_code)]
        pub fn $name($($argument: $kind),*) {
            #[inline(always)]
            fn plain($($argument: $kind),*) $body
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx2") {
                #[target_feature(enable = "avx2")]
                fn wide($($argument: $kind),*) {
                    plain($($argument),*)
                }
                // SAFETY: the processor has the one feature that the function needs.
                return unsafe { wide($($argument),*) };
            }
            plain($($argument),*)
        }
    };
}

#[inline(always)]
pub fn add_scaled(sum: &mut Row, factor: f32, row: &Row) {
    for at in 0..WIDTH {
        sum[at] += factor * row[at];
    }
}

#[inline(always)]
pub fn dot(left: &[f32], right: &[f32]) -> f32 {
    let mut lanes = [0.0; 32];
    for (left, right) in left.as_chunks::<32>().0.iter().zip(right.as_chunks::<32>().0) {
        for at in 0..32 {
            lanes[at] += left[at] * right[at];
        }
    }
    // If the compiler sees the sums below, it arranges the loop above for them, at a quarter of the speed.
    let lanes = std::hint::black_box(lanes);
    let eight: [f32; 8] = std::array::from_fn(|at| lanes[at] + lanes[at + 8] + lanes[at + 16] + lanes[at + 24]);
    eight.iter().sum()
}

/// Within 0.0001 of the hyperbolic tangent, as a ratio of polynomials that the compiler can vectorise.
#[inline(always)]
pub fn tanh(x: f32) -> f32 {
    let x = x.clamp(-4.97, 4.97);
    let square = x * x;
    x * (135135.0 + square * (17325.0 + square * (378.0 + square)))
        / (135135.0 + square * (62370.0 + square * (3150.0 + square * 28.0)))
}

#[inline(always)]
pub fn sigmoid(x: f32) -> f32 {
    0.5 + 0.5 * tanh(0.5 * x)
}

vectorised! {
    /// The matrix's last rows are the biases.
    pub fn forward(outputs: &mut [Row], inputs: &[f32], matrix: &[Row]) {
        let count = outputs.len();
        for (block, output) in outputs.iter_mut().enumerate() {
            let mut sum = matrix[inputs.len() * count + block];
            for (at, &input) in inputs.iter().enumerate() {
                add_scaled(&mut sum, input, &matrix[at * count + block]);
            }
            *output = sum;
        }
    }
}

vectorised! {
    /// The slopes of the loss in the inputs, from those in the outputs.
    pub fn backward(inputs: &mut [f32], outputs: &[Row], matrix: &[Row]) {
        for (input, rows) in inputs.iter_mut().zip(matrix.chunks_exact(outputs.len())) {
            *input = dot(outputs.as_flattened(), rows.as_flattened());
        }
    }
}

vectorised! {
    /// Adds the slopes in a matrix that has `count` rows for each input, over all its uses: their inputs, and the
    /// slopes in their outputs.
    pub fn add_slopes(slopes: &mut [Row], count: usize, inputs: &[f32], outputs: &[Row]) {
        let (width, uses) = (slopes.len() / count - 1, outputs.len() / count);
        for (at, slope) in slopes.iter_mut().enumerate() {
            let (input, block, mut sum) = (at / count, at % count, *slope);
            for used in 0..uses {
                let factor = if input == width { 1.0 } else { inputs[used * width + input] };
                add_scaled(&mut sum, factor, &outputs[used * count + block]);
            }
            *slope = sum;
        }
    }
}
