// What the controls for an unclear file offer.

export const SYSTEMS = [
  ["EPSG:4326", "Latitude and longitude, as GPS gives them"],
  ["GCJ-02", "Chinese web maps"],
  ["EPSG:25832", "ETRS89, UTM zone 32N"],
  ["EPSG:25833", "ETRS89, UTM zone 33N"],
  ["EPSG:2154", "France, Lambert-93"],
  ["EPSG:27700", "British National Grid"],
];

export const AREA_UNITS = [
  ["", "As the file says"],
  ["ha", "Hectares"],
  ["a", "Ares"],
  ["m2", "Square metres"],
  ["km2", "Square kilometres"],
  ["acre", "Acres"],
  ["mu", "Mu (亩)"],
];

export const ENCODINGS = [
  ["windows-1252", "Western European"],
  ["windows-1250", "Central European"],
  ["windows-1251", "Cyrillic"],
  ["windows-1253", "Greek"],
  ["windows-1254", "Turkish"],
  ["windows-1257", "Baltic"],
  ["gb18030", "Chinese"],
  ["shift_jis", "Japanese"],
  ["utf-8", "Unicode"],
];

export const DATE_ORDERS = [
  ["", "As the file shows"],
  ["dmy", "Day, month, year"],
  ["mdy", "Month, day, year"],
  ["ymd", "Year, month, day"],
];

/** The label of each query parameter's control. */
export const PARAMETERS = {
  crs: "Coordinate system",
  area_unit: "Unit of the areas",
  encoding: "Encoding",
  date_order: "Order of dates",
  layer: "Layer or sheet",
  columns: "Columns",
};

export const COLUMN_KEYS = {
  fields: {
    id: "Id",
    name: "Name",
    crop: "Crop",
    lat: "Latitude",
    lon: "Longitude",
    lat_lon: "Latitude and longitude",
    lon_lat: "Longitude and latitude",
    x: "x (east)",
    y: "y (north)",
    boundary: "Boundary (WKT)",
    area_ha: "Area",
    length_m: "Length",
    width_m: "Width",
    harvest_time_s: "Cutting time",
    max_header_width_m: "Widest header",
    speed_factor: "Speed factor",
    priority: "Priority",
    ready_at: "Ripe from",
    due_at: "Due by",
    share_done: "Share already cut",
    max_harvesters: "Harvesters at once",
    allowed_harvesters: "Allowed harvesters",
  },
  harvesters: {
    id: "Id",
    name: "Name",
    travel_speed_kmh: "Road speed",
    harvest_speed_kmh: "Cutting speed",
    header_width_m: "Header",
    field_efficiency: "Efficiency",
    setup_time_s: "Setup",
    turn_time_s: "One turn",
    crops: "Crops",
    start: "Sets out from",
    end: "Ends at",
    start_field: "Stands in field",
    available_from: "Available from",
    available_until: "Available until",
  },
};
