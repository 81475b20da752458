//! Two borrows of one row of an array must each see the writes of the other.
use ids_runtime::prelude::*;

#[fwyb]
#[ensures(result == 0)]
pub fn lost_write() -> u8 {
    let mut a = [[(0_u8, 0_u8); 2]; 2];
    let left = &mut a[0][0].0;
    let right = &mut a[0][0].1;
    *left = 1;
    *right = 2;
    a[0][0].0
}

#[intrinsic]
#[invariant(small: self.cells[0][0].1 < 2)]
pub struct Grid {
    cells: [[(usize, usize); 1]; 1],
}

#[fwyb]
impl Grid {
    pub fn new() -> Self {
        Grid { cells: [[(0, 0)]] }
    }

    pub fn bump(&mut self) {
        let left = &mut self.cells[0][0].0;
        self.cells[0][0].1 = 9;
        *left = 1;
    }

    pub fn look_up(&self) -> u8 {
        let (table, index) = ([1_u8, 2], self.cells[0][0].1);
        table[index]
    }
}

pub fn demo() {
    println!("lost_write() = {}, proved to be 0", lost_write());
    let mut grid = Grid::new();
    grid.bump();
    grid.look_up();
}
