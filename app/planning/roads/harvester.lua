-- An OSRM profile for combine harvesters: OSRM's own car profile, with farm ways and without expressways.
-- Put it beside car.lua, or name that folder in LUA_PATH. docs/roads.md has the commands.

local car = require('car')

local TRACK_KMH = 15
-- A leg takes at least OSRM's time, so this must not be under the travel speed of any harvester.
local TOP_KMH = 40
local HEIGHT_M = 4.0

local function setup()
  local profile = car.setup()
  profile.speeds.highway.track = TRACK_KMH
  profile.vehicle_height = HEIGHT_M

  -- Both forms occur: motor_vehicle=agricultural, and agricultural=yes or no.
  profile.access_tag_blacklist.agricultural = nil
  profile.access_tag_whitelist.agricultural = true
  table.insert(profile.access_tags_hierarchy, 1, 'agricultural')
  -- A private track may then lead to a field, but is no short cut.
  profile.restricted_highway_whitelist.track = true

  -- Each exclusion costs time and memory, and the service asks only for this one.
  profile.excludable = { { motorway = true } }
  return profile
end

local function process_way(profile, way, result, relations)
  -- Expressways are closed to slow vehicles, and are not in the class "motorway".
  if way:get_value_by_key('motorroad') == 'yes' then
    return
  end
  car.process_way(profile, way, result, relations)

  -- At a car's speeds, a long detour by a main road would count as quicker. Routes are chosen by the rate.
  for _, direction in ipairs({ 'forward', 'backward' }) do
    local speed, rate = direction .. '_speed', direction .. '_rate'
    if result[speed] > TOP_KMH then
      if result[rate] > 0 then
        result[rate] = result[rate] * TOP_KMH / result[speed]
      end
      result[speed] = TOP_KMH
    end
  end
end

return {
  setup = setup,
  process_way = process_way,
  process_node = car.process_node,
  process_turn = car.process_turn,
}
