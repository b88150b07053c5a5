<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<!-- The names, order and signatures of version 1 of xdg-output. -->
<protocol name="output_place">
  <interface name="zxdg_output_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="get_xdg_output">
      <arg name="id" type="new_id" interface="zxdg_output_v1"/>
      <arg name="output" type="object" interface="wl_output"/>
    </request>
  </interface>

  <interface name="zxdg_output_v1" version="1">
    <request name="destroy" type="destructor"/>
    <event name="logical_position"><arg name="x" type="int"/><arg name="y" type="int"/></event>
    <event name="logical_size"><arg name="width" type="int"/><arg name="height" type="int"/></event>
    <event name="done"/>
  </interface>
</protocol>
