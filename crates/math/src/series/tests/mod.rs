mod paper;
mod routes;
