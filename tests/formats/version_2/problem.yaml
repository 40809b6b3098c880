version: 1
workspace:
  min: [0.0, 0.0]
  max: [8.0, 6.0]
  walls: true
dt: 0.2
p_safe: 0.9
p_mission: 0.9
defaults: {sensing: everywhere}
robots:
- name: cart
  start: [2.0, 1.0]
  goal: [2.0, 3.0]
  model: differential_drive
  radius: 0.9219544457292889
  body:
  - [-0.3, -0.2]
  - [0.9, -0.2]
  - [0.9, 0.2]
  - [-0.3, 0.2]
  heading: 1.5707963267948966
  goal_radius: 0.2
  max_speed: 1.2
  max_accel: 1.5
  max_turn_rate: 1.4
  sensor_std: 0.02
  start_std: 0.02
  goal_heading: 1.6
  heading_tolerance: 0.3
  max_reverse: 1.1
  max_turn_accel: 4.0
  track: 0.3
  slip: 0.03
  heading_std: 0.01
- name: car
  start: [7.0, 2.0]
  goal: [5.0, 2.0]
  model: car
  radius: 0.3
  heading: 0.0
  goal_radius: 0.2
  max_speed: 1.2
  max_accel: 1.5
  sensor_std: 0.02
  start_std: 0.02
  heading_tolerance: 0.2
  max_reverse: 1.1
  max_steer: 0.5
  max_steer_rate: 2.0
  wheelbase: 0.5
  slip: 0.03
  steer_std: 0.02
  heading_std: 0.01
- name: puck
  start: [5.0, 4.0]
  goal: [5.0, 4.0]
  model: single_integrator
  radius: 0.177
  heading: 0.0
  goal_radius: 0.75
  max_speed: 1.0
  max_accel: 0.5
  max_turn_rate: 0.5
  process_std: 0.02
  sensor_std: 0.1
  start_std: 0.1
  clipped: true
