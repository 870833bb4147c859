//! One folder for each published case.

#![cfg(test)]

mod building_collapse;
mod embankment_dam;
mod hurricane_shelter;
mod rmc_common_cause;
mod rmc_two_modes;
mod shek_kip_mei;
