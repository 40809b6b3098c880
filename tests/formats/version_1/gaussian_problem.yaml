version: 1
workspace:
  min: [-1.0, -1.0]
  max: [11.5, 9.0]
  walls: false
  obstacles:
  - type: box
    center: [4.0, 4.0]
    size: [1.0, 0.5]
  - type: sphere
    center: [2.0, 6.0]
    radius: 0.5
  - type: polygon
    vertices:
    - [6.0, 1.0]
    - [7.0, 1.0]
    - [7.0, 2.0]
  map:
    rows:
    - '....@'
    - '.....'
    - '.....'
    - '.....'
    resolution: 2.5
    origin: [-1.0, -1.0]
    rows_down: true
dt: 0.25
p_safe: 0.95
p_mission: 0.5
cooperative: {range: 3.5, std: 0.1}
traffic:
- positions:
  - [10.0, 8.0]
  - [10.0, 7.8]
  covariances:
  - - [0.01, 0.0]
    - [0.0, 0.01]
  radius: 0.3
  name: forklift
defaults: {goal_radius: 0.75, max_accel: 0.5, max_turn_rate: 0.5, sensor_std: 0.1}
robots:
- name: '007'
  start: [1.0, 1.0]
  goal: [3.0, 1.0]
  model: single_integrator
  radius: 0.177
  heading: 0.0
  max_speed: 1.0
  process_std: 1.0e-05
  start_std: 0.1
  sensing:
  - type: box
    center: [2.0, 1.0]
    size: [6.0, 4.0]
- name: "Zoë, <b>"
  start: [1.0, 3.0]
  goal: [2.0, 3.0]
  model: unicycle
  radius: 0.20000000000000004
  body:
  - [0.2, 0.0]
  - [0.0, 0.1]
  - [0.0, -0.1]
  heading: 0.1
  max_speed: 2.0
  process_std: 0.1
  start_std: 0.1
  sensing: everywhere
- name: 'null'
  start: [5.0, 7.0, 0.1, 0.0]
  goal: [6.0, 7.0]
  model: double_integrator
  radius: 0.177
  heading: 0.0
  max_speed: 2.0
  process_std: 0.001
  start_std: 0.02
  sensing: none
- name: r3
  start: [8.0, 5.0]
  goal: [8.0, 7.0]
  model: linear
  radius: 0.177
  heading: 0.0
  max_speed: 2.0
  process_std: 0.1
  start_std: 0.1
  A:
  - [1.0, 0.0]
  - [0.0, 1.0]
  B:
  - [0.2, 0.0]
  - [0.0, 0.2]
  C:
  - [1.0, 0.0]
  - [0.0, 1.0]
  Q:
  - [0.0033333333333333335, 0.0]
  - [0.0, 0.0033333333333333335]
  R:
  - [0.014285714285714285, 0.0]
  - [0.0, 0.014285714285714285]
  start_cov:
  - [0.011111111111111112, 0.0]
  - [0.0, 0.011111111111111112]
  gain:
  - [2.0, 0.0]
  - [0.0, 2.0]
  max_control: [1.0, 2.0]
  sensing: everywhere
