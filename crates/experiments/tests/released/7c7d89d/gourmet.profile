// A second profile, to share a cache with traveler.profile. Its domains overlap those of the first.

VERSION 1

PROFILE Gourmet
  DOMAIN FineDining = WHERE kind = "restaurant" AND price >= 60
  DOMAIN Guides     = MATCH "guides/*"
  DOMAIN Streets    = { "maps/city-streets" }

  UTILITY FineDining = IF #Guides > 0 THEN 9 ELSE 4
  UTILITY Guides     = UPTO(1, 2, 0)
  UTILITY Streets    = IF #FineDining >= 2 THEN 6 ELSE 0
END
