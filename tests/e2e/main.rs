//! End-to-end tests: each starts the real binary on a database of its own. docs/development.md says how to run them.
#![cfg(test)]

mod access;
mod cache;
mod cache_commands;
mod commands;
mod databases;
mod digests;
mod events;
mod explorer;
mod exports;
mod faults;
mod feeds;
mod filters;
mod finding;
mod freshness;
mod guards;
mod http;
mod leaks;
mod limiter;
mod limits;
mod lists;
mod oauth;
mod operation;
mod policy;
mod privacy;
mod radius;
mod records;
mod replicas;
mod reports;
mod snapshots;
mod spec;
mod stats;
mod subscriptions;
mod support;
mod today;
