// What to have on a device before a trip to Boston.
// needodds prefetch experiments/traveler.profile --catalogue experiments/boston.csv --size 1MB
// docs/prefetch.md describes the language.

VERSION 1

PROFILE Traveler
  DOMAIN RentalCars  = MATCH "cars/*"
  DOMAIN Shuttles    = MATCH "shuttles/*"
  DOMAIN Directions  = { "maps/airport-to-centre", "maps/city-streets" }
  DOMAIN Hotels      = WHERE kind = "hotel" AND price <= 250
  DOMAIN Restaurants = WHERE kind = "restaurant"

  // A car is no use without directions, and two offers are enough to compare.
  UTILITY RentalCars  = IF #Directions > 0 THEN UPTO(2, 10, 0) ELSE 0
  // One timetable is enough, and matters less once there is a car.
  UTILITY Shuttles    = IF #RentalCars > 0 THEN UPTO(1, 4, 0) ELSE UPTO(1, 8, 0)
  UTILITY Directions  = UPTO(1, 3, 1)
  UTILITY Hotels      = IF #Directions > 0 THEN UPTO(1, 12, UPTO(2, 5, 0)) ELSE 0
  UTILITY Restaurants = 2
END
