<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<!-- The names, order and signatures of version 2 of ext-idle-notify-v1. -->
<protocol name="idle_notify">
  <interface name="ext_idle_notifier_v1" version="2">
    <request name="destroy" type="destructor"/>
    <request name="get_idle_notification">
      <arg name="id" type="new_id" interface="ext_idle_notification_v1"/>
      <arg name="timeout_ms" type="uint"/>
      <arg name="seat" type="object" interface="wl_seat"/>
    </request>
    <request name="get_input_idle_notification" since="2">
      <arg name="id" type="new_id" interface="ext_idle_notification_v1"/>
      <arg name="timeout_ms" type="uint"/>
      <arg name="seat" type="object" interface="wl_seat"/>
    </request>
  </interface>

  <interface name="ext_idle_notification_v1" version="2">
    <request name="destroy" type="destructor"/>
    <event name="idled"/>
    <event name="resumed"/>
  </interface>
</protocol>
