//! A long short-term memory (Hochreiter and Schmidhuber 1997), which reads the positions in one direction.

use std::array::from_fn;

use super::algebra::{Row, WIDTH, ZERO, add_slopes, backward, forward, sigmoid, tanh};

const GATES: usize = 4;
/// The size of its matrix.
pub const ROWS: usize = (2 * WIDTH + 1) * GATES;

/// All that was computed at each step, which the slopes need.
#[derive(Default)]
pub struct Steps {
    /// The position's vector, and the last step's output.
    inputs: Vec<[Row; 2]>,
    gates: Vec<[Row; GATES]>,
    cells: Vec<Row>,
    pub outputs: Vec<Row>,
}

impl Steps {
    pub fn run(matrix: &[Row], positions: &[Row]) -> Self {
        let (mut steps, mut cell, mut output) = (Self::default(), ZERO, ZERO);
        for position in positions {
            let (inputs, mut gates) = ([*position, output], [ZERO; GATES]);
            forward(&mut gates, inputs.as_flattened(), matrix);
            let [admit, keep, show, new] = &mut gates;
            for at in 0..WIDTH {
                // A memory that starts by keeping learns sooner.
                (admit[at], keep[at], show[at]) = (sigmoid(admit[at]), sigmoid(keep[at] + 1.0), sigmoid(show[at]));
                new[at] = tanh(new[at]);
                cell[at] = keep[at] * cell[at] + admit[at] * new[at];
                output[at] = show[at] * tanh(cell[at]);
            }
            steps.inputs.push(inputs);
            steps.gates.push(gates);
            steps.cells.push(cell);
            steps.outputs.push(output);
        }
        steps
    }

    /// Given the slopes in the outputs, adds those in the matrix to `slopes`, and returns those in the positions.
    pub fn run_back(&self, matrix: &[Row], in_outputs: &[Row], slopes: &mut [Row]) -> Vec<Row> {
        let count = self.outputs.len();
        let (mut in_gates, mut in_positions) = (vec![[ZERO; GATES]; count], vec![ZERO; count]);
        let (mut in_inputs, mut in_cell) = ([ZERO; 2], ZERO);
        for step in (0..count).rev() {
            let [admit, keep, show, new] = &self.gates[step];
            let earlier = if step == 0 { &ZERO } else { &self.cells[step - 1] };
            let in_output: Row = from_fn(|at| in_outputs[step][at] + in_inputs[1][at]);
            let ([in_admit, in_keep, in_show, in_new], cell) = (&mut in_gates[step], &self.cells[step]);
            for at in 0..WIDTH {
                let shown = tanh(cell[at]);
                let slope = in_cell[at] + in_output[at] * show[at] * (1.0 - shown * shown);
                in_admit[at] = slope * new[at] * admit[at] * (1.0 - admit[at]);
                in_keep[at] = slope * earlier[at] * keep[at] * (1.0 - keep[at]);
                in_show[at] = in_output[at] * shown * show[at] * (1.0 - show[at]);
                in_new[at] = slope * admit[at] * (1.0 - new[at] * new[at]);
                in_cell[at] = slope * keep[at];
            }
            backward(in_inputs.as_flattened_mut(), &in_gates[step], matrix);
            in_positions[step] = in_inputs[0];
        }
        add_slopes(slopes, GATES, self.inputs.as_flattened().as_flattened(), in_gates.as_flattened());
        in_positions
    }
}
